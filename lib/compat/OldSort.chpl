/* The comparators and the named sorts of `Sort` before Chapel 2.2. */
module OldSort {
  private use Comparators;

  /* Now `defaultComparator`. */
  type DefaultComparator = (new defaultComparator()).type;

  /* Now `reverseComparator`. */
  type ReverseComparator = reverseComparator(?);

  // Each of these is now `sort`. A name is served by one of four algorithms, which is stable if the named one is.

  module BubbleSort {
    private use Comparators, SortRuns;

    proc bubbleSort(ref Data: [], comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.insertion);
    }
  }

  module InsertionSort {
    private use Comparators, SortRuns;

    proc insertionSort(ref Data: [], comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.insertion);
    }
  }

  module BinaryInsertionSort {
    private use Comparators, SortRuns;

    proc binaryInsertionSort(ref Data: [], comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.insertion);
    }
  }

  module SelectionSort {
    private use Comparators, SortRuns;

    proc selectionSort(ref Data: [], comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.heap);
    }
  }

  module HeapSort {
    private use Comparators, SortRuns;

    proc heapSort(ref Data: [], comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.heap);
    }
  }

  module MergeSort {
    private use Comparators, SortRuns;

    proc mergeSort(ref Data: [], minlen = 16, comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.merge);
    }
  }

  module TimSort {
    private use Comparators, SortRuns;

    proc timSort(ref Data: [], blockSize = 16, comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.merge);
    }
  }

  module QuickSort {
    private use Comparators, SortRuns;

    proc quickSort(ref Data: [], minlen = 16, comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.quick);
    }
  }

  module MSBRadixSort {
    private use Comparators, SortRuns;

    proc msbRadixSort(ref Data: [], comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.quick);
    }
  }

  module TwoArrayRadixSort {
    private use Comparators, SortRuns;

    proc twoArrayRadixSort(ref Data: [], comparator = new defaultComparator()) {
      sortItems(Data, comparator, algorithm.merge);
    }
  }

  module ShellSort {
    private use Comparators, SortRuns;

    proc shellSort(ref Data: [], comparator = new defaultComparator(), start = Data.domain.low,
                   end = Data.domain.high) {
      ref part = Data[start..end];
      sortItems(part, comparator, algorithm.quick);
    }
  }
}
